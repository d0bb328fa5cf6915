// Continuity, with the volume that phase change makes or takes implicit in the pressure.

void Flow::correctPressure()
{
    const vectorField velocity(faces.withGhosts(U)), slope(faces.withGhosts(gradP));
    const scalarField pressure(faces.withGhosts(p)), response(faces.withGhosts(rAU)), mobile(faces.withGhosts(mobility));
    const scalarField supply(vapourSupply());
    scalarField conductance(flux.size()), outflow(faces.slots, Zero), diagonal(faces.slots, Zero);

    // Rhie-Chow interpolation. What is left is the flux without the new pressure's implicit part.
    forAll(flux, i)
    {
        const Face& face = faces[i];
        const scalar rise = pressure[face.nei] - pressure[face.own], give = face.mean(response);
        const vector unforced =
            face.weight*(velocity[face.own] + response[face.own]*slope[face.own])
          + (1 - face.weight)*(velocity[face.nei] + response[face.nei]*slope[face.nei]);
        // At short steps the correction would overshoot, against the smoothing and on leaning faces. The extra
        // conductance damps that, and cancels once the pressure is at rest.
        conductance[i] = face.conductance*(max(face.mean(mobile), give) + 2*give*faces.lean[i]);
        flux[i] = turningFlux[i] + (unforced & faces.area[i]) + conductance[i]*rise
          - give*(face.conductance*rise + (faces.skewArea[i] & face.mean(slope)));
        outflow[face.own] += flux[i];
        outflow[face.nei] -= flux[i];
        diagonal[face.own] += conductance[i];
        diagonal[face.nei] += conductance[i];
    }

    fvScalarMatrix equation(p, dimVolume/dimTime);
    equation.upper() = -scalarField::subField(conductance, mesh.nInternalFaces());
    label coupledFace = mesh.nInternalFaces();
    forAll(mesh.boundary(), patch)
    {
        const fvPatchScalarField& edge = p.boundaryField()[patch];
        if (edge.coupled())
        {
            for (scalar& coefficient : equation.boundaryCoeffs()[patch]) coefficient = conductance[coupledFace++];
            continue;
        }
        const fvPatch& side = edge.patch();
        scalarField& through = phi.boundaryFieldRef()[patch];
        if (edge.fixesValue())
        {
            const scalarField give(rAU.boundaryField()[patch]), move(mobility.boundaryField()[patch]*side.magSf());
            const vectorField unforced(U.boundaryField()[patch].patchInternalField() + give*gradP.boundaryField()[patch]);
            through = (unforced & side.Sf()) + frameFlux.boundaryField()[patch]
              + (move - give*side.magSf())*edge.snGrad();
            equation.internalCoeffs()[patch] = -move*edge.gradientInternalCoeffs();
            equation.boundaryCoeffs()[patch] = move*edge.gradientBoundaryCoeffs();
        }
        else if (!isA<wallFvPatch>(side))
        {
            through = (U.boundaryField()[patch] & side.Sf()) + frameFlux.boundaryField()[patch];
        }
        const labelUList& own = side.faceCells();
        forAll(own, i) outflow[own[i]] += through[i];
    }

    const scalarField& volume = mesh.V();
    const scalar expansion = 1 - transfer.densityRatio;
    scalarField& centre = equation.diag();
    forAll(volume, cell)
    {
        rate[cell] = transfer.ratePerPressure(pressure[cell], alpha[cell]);
        // At rest a cell condenses no more vapour than reaches it. Keeping near that tames stiff constants.
        const scalar condensed = rate[cell]*(pressure[cell] - transfer.pv)*volume[cell], most = 1.2*supply[cell];
        if (condensed > most) rate[cell] *= most/condensed;
        const scalar compliance = expansion*rate[cell]*volume[cell];
        centre[cell] = diagonal[cell] + compliance;
        equation.source()[cell] = compliance*transfer.pv - outflow[cell];
    }
    equation.solve();

    const scalarField solved(faces.withGhosts(p));
    forAll(flux, i) flux[i] -= conductance[i]*(solved[faces[i].nei] - solved[faces[i].own]);
    faces.scatter(flux, phi);
    forAll(mesh.boundary(), patch)
    {
        const fvPatchScalarField& edge = p.boundaryField()[patch];
        if (!edge.fixesValue()) continue;
        phi.boundaryFieldRef()[patch] -= mobility.boundaryField()[patch]*edge.patch().magSf()*edge.snGrad();
    }
    faces.gradient(p, gradP);
    vectorField& corrected = U.primitiveFieldRef();
    forAll(corrected, cell)
    {
        corrected[cell] -= mobile[cell]*(gradP[cell] - slope[cell]);
        rate[cell] *= transfer.pv - solved[cell];
    }
    U.correctBoundaryConditions();
    faces.gradient(U, gradU);
}
